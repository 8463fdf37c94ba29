#include "image/oiio.hpp"

#include <unistd.h>

namespace
{

/* Sees every write, since the encoders do not all report a full disk. */
class FileProxy final : public OIIO::Filesystem::IOProxy
{
  public:
    explicit FileProxy(OutputFile *output) : IOProxy(output->path, Write), file(output)
    {
    }
    const char *proxytype() const override
    {
        return "inkray";
    }
    size_t size() const override
    {
        return static_cast<size_t>(lseek(file->descriptor, 0, SEEK_END));
    }
    /* libtiff reads its directories back. */
    size_t read(void *bytes, size_t count) override
    {
        ssize_t got = std::max<ssize_t>(::pread(file->descriptor, bytes, count, m_pos), 0);
        m_pos += got;
        return static_cast<size_t>(got);
    }
    /* A failure is kept in the file and hidden from the encoder, which might abort on it. */
    size_t write(const void *bytes, size_t count) override
    {
        output_write(file, bytes, count, m_pos);
        m_pos += static_cast<int64_t>(count);
        return count;
    }

    OutputFile *file;
};

} // namespace

struct Encoder {
    FileProxy proxy;
    std::unique_ptr<OIIO::ImageOutput> output;
    std::vector<OIIO::ImageSpec> parts;
    size_t part;
    int next_row;
};

static OIIO::ImageSpec spec_for(const EncoderDesc &desc, const Layout &layout)
{
    OIIO::ImageSpec spec(layout.data.width, layout.data.height,
                         static_cast<int>(layout.channel_count), type_of(desc.type));
    if (desc.type == SAMPLE_FLOAT) {
        spec.x = layout.data.x;
        spec.y = layout.data.y;
        spec.full_x = layout.display.x;
        spec.full_y = layout.display.y;
        spec.full_width = layout.display.width;
        spec.full_height = layout.display.height;
        for (uint32_t i = 0; i < layout.channel_count; i++) {
            spec.channelnames[i] = layout.channels[i].name;
            spec.channelformats.push_back(layout.channels[i].full_float ? OIIO::TypeFloat
                                                                        : OIIO::TypeHalf);
        }
    } else {
        spec["oiio:UnassociatedAlpha"] = 1;
    }
    const char *name;
    json_t *value;
    json_object_foreach (layout.metadata, name, value)
        spec[name] = json_string_value(value);
    spec["compression"] = desc.compression;
    spec["jpeg:subsampling"] = "4:4:4"; /* coloured ink would bleed */
    spec["tiff:write_exif"] = 0; /* with libtiff 4.5, OpenImageIO 2.4 spoils the file with it */
    if (desc.one_bit)
        spec["oiio:BitsPerSample"] = 1;
    if (desc.dpi > 0) {
        spec["XResolution"] = desc.dpi;
        spec["YResolution"] = desc.dpi;
        spec["ResolutionUnit"] = "in";
    }
    return spec;
}

Encoder *encoder_open(OutputFile *file, const EncoderDesc *desc)
{
    std::unique_ptr<Encoder> encoder;
    bool ok = guarded([&] {
        std::vector<OIIO::ImageSpec> parts;
        for (uint32_t i = 0; i <= desc->further_parts; i++)
            parts.push_back(spec_for(*desc, desc->layout[i]));
        encoder.reset(new Encoder{FileProxy(file), OIIO::ImageOutput::create(desc->format), parts,
                                  0, parts[0].y});
        OIIO::ImageOutput *output = encoder->output.get();
        if (!output)
            return fail_with(OIIO::geterror());
        /* OpenImageIO 2.4 writes several parts only to a file that it opens itself. */
        bool opened =
            parts.size() == 1
                ? output->set_ioproxy(&encoder->proxy) && output->open(file->path, parts[0])
                : output->open(file->temporary_path, static_cast<int>(parts.size()), parts.data());
        return opened || fail_with(output->geterror());
    });
    return ok ? encoder.release() : nullptr;
}

static bool start_next_part(Encoder *encoder)
{
    const OIIO::ImageSpec &spec = encoder->parts.at(++encoder->part);
    encoder->next_row = spec.y;
    return encoder->output->open(encoder->proxy.file->temporary_path, spec,
                                 OIIO::ImageOutput::AppendSubimage) ||
           fail_with(encoder->output->geterror());
}

bool encoder_write(Encoder *encoder, int rows, const void *samples)
{
    return guarded([&] {
        if (encoder->next_row == encoder->parts[encoder->part].roi().yend &&
            !start_next_part(encoder))
            return false;
        int y = encoder->next_row;
        encoder->next_row += rows;
        return encoder->output->write_scanlines(y, y + rows, 0, OIIO::TypeUnknown, samples) ||
               fail_with(encoder->output->geterror());
    });
}

/* Without the proxy, a disk that fills at the last flush goes unreported. */
static bool check_last_row(const Encoder &encoder)
{
    const OIIO::ImageSpec &spec = encoder.parts.back();
    std::vector<float> row(static_cast<size_t>(spec.width) * static_cast<size_t>(spec.nchannels));
    auto input = OIIO::ImageInput::create("openexr");
    OIIO::ImageSpec first;
    int part = static_cast<int>(encoder.parts.size()) - 1, end = spec.y + spec.height;
    if (input->open(encoder.proxy.file->temporary_path, first) &&
        input->read_scanlines(part, 0, end - 1, end, 0, 0, spec.nchannels, OIIO::TypeFloat,
                              row.data()))
        return true;
    input->geterror();
    return fail("not all of it reached the disk, which may be full");
}

bool encoder_close(Encoder *encoder)
{
    std::unique_ptr<Encoder> owned(encoder);
    return guarded([&] {
        return (owned->output->close() || fail_with(owned->output->geterror())) &&
               (owned->parts.size() == 1 || check_last_row(*owned));
    });
}
