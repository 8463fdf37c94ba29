/* What the three files round OpenImageIO share. */
#ifndef CLI_OIIO_HPP
#define CLI_OIIO_HPP

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

extern "C" {
#include "base/report.h"
#include "image/codec.h"
}

inline OIIO::TypeDesc type_of(SampleType type)
{
    if (type == SAMPLE_FLOAT)
        return OIIO::TypeFloat;
    return type == SAMPLE_UINT8 ? OIIO::TypeUInt8 : OIIO::TypeUInt16;
}

inline bool fail_with(const std::string &reasons)
{
    std::string first = reasons.substr(0, reasons.find('\n'));
    return fail("%s", first.empty() ? "OpenImageIO gave no reason" : first.c_str());
}

/* No exception may reach the C callers. */
template <typename Work> bool guarded(Work work)
{
    try {
        return work();
    } catch (const std::bad_alloc &) {
        return fail("there is not enough memory");
    } catch (const std::exception &problem) {
        return fail_with(problem.what());
    }
}

#endif
