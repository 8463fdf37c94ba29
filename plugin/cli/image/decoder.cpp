#include "image/oiio.hpp"

#include <cstring>
#include <sys/mman.h>
#include <unistd.h>

struct DecoderState {
    std::string name;
    std::unique_ptr<OIIO::Filesystem::IOMemReader> memory;
    std::unique_ptr<OIIO::ImageInput> input;
};

void codec_set_threads(uint32_t threads)
{
    OIIO::attribute("threads", static_cast<int>(threads));
    OIIO::attribute("exr_threads", threads == 1 ? -1 : static_cast<int>(threads));
}

/* Embedded images are often labelled wrongly, or not at all. */
static const char *format_by_content(Bytes bytes)
{
    static const char *const signatures[][2] = {
        {"\x89PNG", "png"}, {"\xff\xd8", "jpeg"}, {"RIFF", "webp"},      {"BM", "bmp"},
        {"II*", "tiff"},    {"MM", "tiff"},       {"GIF8", "gif"},       {"DDS ", "dds"},
        {"8BPS", "psd"},    {"#?R", "hdr"},       {"v/1\x01", "openexr"}};
    for (const auto &signature : signatures)
        if (starts_with(bytes, signature[0]))
            return signature[1];
    if (bytes.size > 8 && std::memcmp(bytes.data + 4, "ftyp", 4) == 0)
        return "heif"; /* and AVIF */
    return "targa";    /* which has no signature */
}

static bool describe(Decoder *decoder, const OIIO::ImageSpec &spec, Layout &layout)
{
    if (spec.deep || spec.depth > 1 || spec.width < 1 || spec.height < 1 || spec.nchannels < 1)
        return fail("it is not a flat image");
    layout.data = {spec.x, spec.y, spec.width, spec.height};
    layout.display = {spec.full_x, spec.full_y, spec.full_width, spec.full_height};
    layout.channel_count = static_cast<uint32_t>(spec.nchannels);
    layout.channels = ALLOCATE(&decoder->arena, Channel, layout.channel_count);
    for (int i = 0; i < spec.nchannels; i++) {
        decoder->has_integer_channel |= !spec.channelformat(i).is_floating_point();
        layout.channels[i] = {
            valid_text(&decoder->arena, std::string(spec.channel_name(i)).c_str()),
            spec.channelformat(i) != OIIO::TypeHalf};
    }
    layout.metadata = json_object();
    for (const OIIO::ParamValue &entry : spec.extra_attribs)
        if (entry.type() == OIIO::TypeString)
            json_object_set_new(layout.metadata, entry.name().c_str(),
                                json_string(entry.get_string().c_str()));
    return true;
}

static SampleType least_type(const OIIO::ImageSpec &spec)
{
    if (spec.format.is_floating_point())
        return SAMPLE_FLOAT;
    return spec.format.size() == 1 ? SAMPLE_UINT8 : SAMPLE_UINT16;
}

/* Every reader was asked for straight alpha, and these say whether that is what they give. */
static bool is_premultiplied(const std::string &format, const OIIO::ImageSpec &spec)
{
    const int alpha_is_applied = 4;
    if (spec.alpha_channel < 0 || spec.alpha_channel > 3)
        return false;
    if (format == "targa")
        return spec.get_int_attribute("targa:alpha_type") == alpha_is_applied;
    return (format == "openexr" || format == "tiff" || format == "webp" || format == "heif") &&
           !spec.get_int_attribute("oiio:UnassociatedAlpha");
}

static bool describe_parts(Decoder *decoder, OIIO::ImageInput &input)
{
    std::vector<OIIO::ImageSpec> specs = {input.spec()};
    decoder->is_exr = std::string(input.format_name()) == "openexr";
    decoder->is_webp = std::string(input.format_name()) == "webp";
    decoder->premultiplied = is_premultiplied(input.format_name(), specs[0]);
    decoder->type = least_type(specs[0]);
    while (decoder->is_exr && input.seek_subimage(static_cast<int>(specs.size()), 0))
        specs.push_back(input.spec());
    std::string complaint = input.geterror();
    if (decoder->is_exr &&
        specs[0].get_int_attribute("oiio:subimages") > static_cast<int>(specs.size()))
        return fail("its part %zu is damaged (%s)", specs.size() + 1, complaint.c_str());
    decoder->parts = ALLOCATE(&decoder->arena, Layout, specs.size());
    for (const OIIO::ImageSpec &spec : specs)
        if (!describe(decoder, spec, decoder->parts[decoder->part_count++]))
            return false;
    return true;
}

/* For the readers that take only a file's name. */
static bool open_through_file(DecoderState &state, Bytes bytes, const OIIO::ImageSpec &config)
{
    OIIO::ImageSpec spec;
    int file = memfd_create("image", MFD_CLOEXEC);
    bool ok = file >= 0 &&
              write(file, bytes.data, bytes.size) == static_cast<ssize_t>(bytes.size) &&
              state.input->open("/proc/self/fd/" + std::to_string(file), spec, config);
    if (file >= 0)
        close(file);
    return ok;
}

static bool open_input(DecoderState &state, Bytes embedded)
{
    OIIO::ImageSpec config, spec;
    config["oiio:UnassociatedAlpha"] = 1;
    if (!embedded.data) {
        state.input = OIIO::ImageInput::open(state.name, &config);
        return state.input != nullptr;
    }
    state.memory = std::make_unique<OIIO::Filesystem::IOMemReader>(
        const_cast<uint8_t *>(embedded.data), embedded.size);
    state.input = OIIO::ImageInput::create(format_by_content(embedded));
    if (!state.input)
        return false;
    bool ok = state.input->supports("ioproxy") ? state.input->set_ioproxy(state.memory.get()) &&
                                                     state.input->open(state.name, spec, config)
                                               : open_through_file(state, embedded, config);
    state.input->geterror();
    return ok;
}

/* Some of the readers would take these, and make nonsense of them. */
static bool check_kind(const char *name, Bytes bytes)
{
    static const char *const unread[][2] = {{"\xabKTX 20", "KTX2"},        {"\xabKTX 11", "KTX"},
                                            {"sB\x13", "Basis Universal"}, {"\xff\x0a", "JPEG XL"},
                                            {"<?xml", "XML or SVG"},       {"<svg", "SVG"},
                                            {"gimp xcf", "GIMP"}};
    uint8_t start[8];
    if (!bytes.data)
        bytes = {start, OIIO::Filesystem::read_bytes(name, start, sizeof start)};
    for (const auto &kind : unread)
        if (starts_with(bytes, kind[0]))
            return fail("%s images are not read; convert it to PNG", kind[1]);
    return true;
}

bool decoder_open(Decoder *decoder, const char *name, Bytes embedded)
{
    *decoder = {};
    return guarded([&] {
        DecoderState *state = decoder->state = new DecoderState{name, nullptr, nullptr};
        if (!check_kind(name, embedded))
            return false;
        if (!open_input(*state, embedded)) {
            OIIO::geterror(); /* it speaks of plug-ins and file extensions */
            return fail("it is damaged, or not a kind of image that is read");
        }
        return describe_parts(decoder, *state->input);
    });
}

bool decoder_read(Decoder *decoder, uint32_t part, int y, int rows, uint32_t channels,
                  SampleType type, void *out)
{
    return guarded([&] {
        OIIO::ImageInput &input = *decoder->state->input;
        int count = static_cast<int>(channels), index = static_cast<int>(part);
        bool ok =
            rows == decoder->parts[part].data.height
                ? input.read_image(index, 0, 0, count, type_of(type), out)
                : input.read_scanlines(index, 0, y, y + rows, 0, 0, count, type_of(type), out);
        std::string complaint = input.geterror();
        complaint = complaint.substr(0, complaint.find('\n'));
        if (ok && !complaint.empty())
            warn("The image '%s' is damaged (%s)", decoder->state->name.c_str(), complaint.c_str());
        return ok || fail("it is damaged or cut off (%s)", complaint.c_str());
    });
}

void decoder_close(Decoder *decoder)
{
    delete decoder->state;
    for (uint32_t part = 0; part < decoder->part_count; part++)
        json_decref(decoder->parts[part].metadata);
    arena_release(&decoder->arena);
    *decoder = {};
}
