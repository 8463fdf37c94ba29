#include "image/oiio.hpp"

struct DecoderState {
    std::string name;
    std::unique_ptr<OIIO::Filesystem::IOMemReader> memory;
    std::unique_ptr<OIIO::ImageInput> input;
};

void codecSetThreads(uint32_t threads)
{
    OIIO::attribute("threads", static_cast<int>(threads));
    OIIO::attribute("exr_threads", threads == 1 ? -1 : static_cast<int>(threads));
}

/* Embedded images are often labelled wrongly, or not at all. */
static const char *nameByContent(Bytes bytes)
{
    static const char *const signatures[][2] = {
        {"\x89PNG", "image.png"}, {"\xff\xd8", "image.jpg"}, {"RIFF", "image.webp"},
        {"BM", "image.bmp"},      {"II*", "image.tif"},      {"MM", "image.tif"},
        {"GIF8", "image.gif"},    {"DDS ", "image.dds"},     {"v/1\x01", "image.exr"}};
    for (const auto &signature : signatures)
        if (startsWith(bytes, signature[0]))
            return signature[1];
    return "image.tga"; /* which has no signature */
}

static void describe(Decoder *decoder, const OIIO::ImageSpec &spec)
{
    Layout &layout = decoder->layout;
    layout.data = {spec.x, spec.y, spec.width, spec.height};
    layout.display = {spec.full_x, spec.full_y, spec.full_width, spec.full_height};
    layout.channel_count = static_cast<uint32_t>(spec.nchannels);
    layout.channels = ALLOCATE(&decoder->arena, Channel, layout.channel_count);
    for (int i = 0; i < spec.nchannels; i++)
        layout.channels[i] = {validText(&decoder->arena, std::string(spec.channel_name(i)).c_str()),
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

bool decoderOpen(Decoder *decoder, const char *name, Bytes embedded)
{
    *decoder = {};
    return guarded([&] {
        DecoderState *state = decoder->state = new DecoderState{name, nullptr, nullptr};
        if (embedded.data)
            state->memory = std::make_unique<OIIO::Filesystem::IOMemReader>(
                const_cast<uint8_t *>(embedded.data), embedded.size);
        OIIO::ImageSpec config;
        config["oiio:UnassociatedAlpha"] = 1;
        state->input = OIIO::ImageInput::open(embedded.data ? nameByContent(embedded) : name,
                                              &config, state->memory.get());
        if (!state->input) {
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

bool decoderRead(Decoder *decoder, int y, int rows, uint32_t channels, SampleType type, void *out)
{
    return guarded([&] {
        OIIO::ImageInput &input = *decoder->state->input;
        int count = static_cast<int>(channels);
        bool ok = rows == decoder->layout.data.height
                      ? input.read_image(0, 0, 0, count, typeOf(type), out)
                      : input.read_scanlines(0, 0, y, y + rows, 0, 0, count, typeOf(type), out);
        std::string complaint = input.geterror();
        complaint = complaint.substr(0, complaint.find('\n'));
        if (ok && !complaint.empty())
            warn("The image '%s' is damaged (%s)", decoder->state->name.c_str(), complaint.c_str());
        return ok || fail("it is damaged or cut off (%s)", complaint.c_str());
    });
}

void decoderClose(Decoder *decoder)
{
    delete decoder->state;
    json_decref(decoder->layout.metadata);
    arenaRelease(&decoder->arena);
    *decoder = {};
}
