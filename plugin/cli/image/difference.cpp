#include "image/oiio.hpp"

#include <OpenImageIO/imagebufalgo.h>

namespace Algo = OIIO::ImageBufAlgo;

static OIIO::ImageBuf wrap(const float *pixels, Window size, uint32_t channels)
{
    OIIO::ImageSpec spec(size.width, size.height, static_cast<int>(channels), OIIO::TypeFloat);
    return OIIO::ImageBuf(spec, const_cast<float *>(pixels));
}

bool measure_difference(const float *a, const float *b, Window size, uint32_t channels,
                        float threshold, Difference *difference, float *heat)
{
    return guarded([&] {
        OIIO::ImageBuf first = wrap(a, size, channels), second = wrap(b, size, channels);
        Algo::CompareResults results = Algo::compare(first, second, threshold, threshold);
        *difference = {results.maxerror, results.meanerror, results.rms_error, results.PSNR,
                       results.nfail};
        if (!heat)
            return true;
        float scale = results.maxerror > 0 ? static_cast<float>(1 / results.maxerror) : 0;
        /* The root lets a faint difference show beside a gross one. */
        OIIO::ImageBuf shares =
            Algo::pow(Algo::mul(Algo::maxchan(Algo::absdiff(first, second)), scale), 0.5f);
        OIIO::ImageBuf map = Algo::color_map(shares, 0, "inferno");
        return (!map.has_error() && map.get_pixels(map.roi(), OIIO::TypeFloat, heat)) ||
               fail_with(map.geterror());
    });
}
