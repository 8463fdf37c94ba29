#include "image/oiio.hpp"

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
        {"\x89PNG", "png"}, {"\xff\xd8", "jpeg"}, {"RIFF", "webp"},
        {"BM", "bmp"},      {"II*", "tiff"},      {"MM", "tiff"},
        {"GIF8", "gif"},    {"DDS ", "dds"},      {"v/1\x01", "openexr"}};
    for (const auto &signature : signatures)
        if (starts_with(bytes, signature[0]))
            return signature[1];
    return "targa"; /* which has no signature */
}

static void describe(Decoder *decoder, const OIIO::ImageSpec &spec)
{
    Layout &layout = decoder->layout;
    layout.data = {spec.x, spec.y, spec.width, spec.height};
    layout.display = {spec.full_x, spec.full_y, spec.full_width, spec.full_height};
    layout.channel_count = static_cast<uint32_t>(spec.nchannels);
    layout.channels = ALLOCATE(&decoder->arena, Channel, layout.channel_count);
    for (int i = 0; i < spec.nchannels; i++)
        layout.channels[i] = {
            valid_text(&decoder->arena, std::string(spec.channel_name(i)).c_str()),
            spec.channelformat(i) != OIIO::TypeHalf};
    layout.metadata = json_object();
    for (const OIIO::ParamValue &entry : spec.extra_attribs)
        if (entry.type() == OIIO::TypeString)
            json_object_set_new(layout.metadata, entry.name().c_str(),
                                json_string(entry.get_string().c_str()));
    if (spec.format.is_floating_point())
        decoder->type = SAMPLE_FLOAT;
    else
        decoder->type = spec.format.size() == 1 ? SAMPLE_UINT8 : SAMPLE_UINT16;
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
    bool ok =
        state.input->set_ioproxy(state.memory.get()) && state.input->open(state.name, spec, config);
    state.input->geterror();
    return ok;
}

bool decoder_open(Decoder *decoder, const char *name, Bytes embedded)
{
    *decoder = {};
    return guarded([&] {
        DecoderState *state = decoder->state = new DecoderState{name, nullptr, nullptr};
        if (!open_input(*state, embedded)) {
            OIIO::geterror(); /* it speaks of plug-ins and file extensions */
            return fail("it is damaged, or not an image");
        }
        const OIIO::ImageSpec &spec = state->input->spec();
        if (spec.deep || spec.depth > 1 || spec.width < 1 || spec.height < 1 || spec.nchannels < 1)
            return fail("it is not a flat image");
        describe(decoder, spec);
        decoder->is_exr = std::string(state->input->format_name()) == "openexr";
        if (decoder->is_exr && spec.get_int_attribute("oiio:subimages", 1) > 1)
            warn("Only the first part of '%s' is read", name);
        return true;
    });
}

bool decoder_read(Decoder *decoder, int y, int rows, uint32_t channels, SampleType type, void *out)
{
    return guarded([&] {
        OIIO::ImageInput &input = *decoder->state->input;
        int count = static_cast<int>(channels);
        bool ok = rows == decoder->layout.data.height
                      ? input.read_image(0, 0, 0, count, type_of(type), out)
                      : input.read_scanlines(0, 0, y, y + rows, 0, 0, count, type_of(type), out);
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
    json_decref(decoder->layout.metadata);
    arena_release(&decoder->arena);
    *decoder = {};
}
