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
    int next_row;
};

static OIIO::ImageSpec spec_for(const EncoderDesc &desc)
{
    const Layout &layout = *desc.layout;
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
        OIIO::ImageSpec spec = spec_for(*desc);
        encoder.reset(
            new Encoder{FileProxy(file), OIIO::ImageOutput::create(desc->format), spec.y});
        OIIO::ImageOutput *output = encoder->output.get();
        if (!output)
            return fail_with(OIIO::geterror());
        return (output->set_ioproxy(&encoder->proxy) && output->open(file->path, spec)) ||
               fail_with(output->geterror());
    });
    return ok ? encoder.release() : nullptr;
}

bool encoder_write(Encoder *encoder, int rows, const void *samples)
{
    return guarded([&] {
        int y = encoder->next_row;
        encoder->next_row += rows;
        return encoder->output->write_scanlines(y, y + rows, 0, OIIO::TypeUnknown, samples) ||
               fail_with(encoder->output->geterror());
    });
}

bool encoder_close(Encoder *encoder)
{
    std::unique_ptr<Encoder> owned(encoder);
    return guarded([&] { return owned->output->close() || fail_with(owned->output->geterror()); });
}
