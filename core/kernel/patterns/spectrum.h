/* Blackbody and Wavelength. */
#ifndef CORE_KERNEL_PATTERNS_SPECTRUM_H
#define CORE_KERNEL_PATTERNS_SPECTRUM_H

#include "core/kernel/simd/call.h"

/* Cycles' fit to Planck's law: red and green are a / t + b t + c, and blue is a cubic. */
typedef struct BlackbodyFit {
    float from_kelvin, red[3], green[3], blue[4];
} BlackbodyFit;

OP(blackbody)
{
    static const BlackbodyFit fits[] = {
        {0, {0, 0, 5.4132945f}, {0}, {0}},
        {800,
         {1619.1911f, -0.0020501092f, 5.0299576f},
         {-488.99975f, 0.00060433075f, -0.075580753f},
         {5.9694531e-11f, -4.8574289e-08f, -9.7062225e-05f, -0.0040793615f}},
        {965,
         {2488.4547f, -0.0011133091f, 3.2262154f},
         {-755.99428f, 0.0003167301f, 0.47830614f},
         {2.4043037e-11f, 5.5502108e-08f, -0.00019850371f, 0.028931286f}},
        {1167,
         {3341.4319f, -0.00048655119f, 1.7648677f},
         {-1023.6398f, 0.00012022347f, 0.93666232f},
         {-1.4094973e-11f, 1.8987897e-07f, -0.00035663282f, 0.091076778f}},
        {1449,
         {4094.6174f, -0.00012744658f, 0.72573164f},
         {-1265.7132f, 4.873409e-06f, 1.270545f},
         {-3.6146087e-11f, 2.8482201e-07f, -0.00049321132f, 0.15672344f}},
        {1902,
         {4670.2804f, 2.912582e-05f, 0.12670344f},
         {-1425.2933f, -4.0115043e-05f, 1.4397278f},
         {-1.9707574e-11f, 1.7535935e-07f, -0.00025054282f, -0.022278327f}},
        {3315,
         {4595.0918f, 2.8749565e-05f, 0.15034502f},
         {-1175.5482f, -2.1637805e-05f, 1.3040802f},
         {-1.6199796e-13f, -1.6421601e-08f, 0.00038621627f, -0.73807742f}},
        {6365,
         {3787.1745f, 9.3590783e-06f, 0.39907587f},
         {-500.79957f, -4.5983203e-06f, 1.0909876f},
         {6.7265028e-13f, -2.7307881e-08f, 0.00042409826f, -0.75233569f}},
        {12000, {0, 0, 0.82629548f}, {0, 0, 0.99450805f}, {0, 0, 0, 1.5663077f}},
    };
    const vfloat t = clamp(in[0], 1, 12000), inverse = 1 / t;
    vvec color = {0};
    vint left = call->lanes;
    for (const BlackbodyFit *fit = fits + sizeof fits / sizeof *fits; any(left);) {
        fit--;
        const float *r = fit->red, *g = fit->green, *b = fit->blue;
        const vvec fitted = {r[0] * inverse + r[1] * t + r[2], g[0] * inverse + g[1] * t + g[2],
                             ((b[0] * t + b[1]) * t + b[2]) * t + b[3]};
        color = choose3(left, fitted, color);
        left &= t < fit->from_kelvin;
    }
    put3(out, max3(color, grey(splat(0))));
}

OP(wavelength)
{
    enum { FIRST = 380, STEP = 5, STEPS = 80 };
    /* The CIE's standard observer of 1931, in ten thousandths. */
    static const float observer[3][STEPS + 1] = {
        {14,    22,    42,    76,    143,   232,  435,  776,  1344, 2148, 2839, 3285, 3483, 3481,
         3362,  3187,  2908,  2511,  1954,  1421, 956,  580,  320,  147,  49,   24,   93,   291,
         633,   1096,  1655,  2257,  2904,  3597, 4334, 5121, 5945, 6784, 7621, 8425, 9163, 9786,
         10263, 10567, 10622, 10456, 10026, 9384, 8544, 7514, 6424, 5419, 4479, 3608, 2835, 2187,
         1649,  1212,  874,   636,   468,   329,  227,  158,  114,  81,   58,   41,   29,   20,
         14,    10,    7,     5,     3,     2,    2,    1,    1,    1,    0},
        {0,    1,    1,    2,    4,    6,    12,   22,    40,   73,   116,  168,  230,  298,
         380,  480,  600,  739,  910,  1126, 1390, 1693,  2080, 2586, 3230, 4073, 5030, 6082,
         7100, 7932, 8620, 9149, 9540, 9803, 9950, 10000, 9950, 9786, 9520, 9154, 8700, 8163,
         7570, 6949, 6310, 5668, 5030, 4412, 3810, 3210,  2650, 2170, 1750, 1382, 1070, 816,
         610,  446,  320,  232,  170,  119,  82,   57,    41,   29,   21,   15,   10,   7,
         5,    4,    2,    2,    1,    1,    1,    0,     0,    0,    0},
        {65,    105,   201,   362,   679,   1102,  2074,  3713,  6456, 10391, 13856, 16230,
         17471, 17826, 17721, 17441, 16692, 15281, 12876, 10419, 8130, 6162,  4652,  3533,
         2720,  2123,  1582,  1117,  782,   573,   422,   298,   203,  134,   87,    57,
         39,    27,    21,    18,    17,    14,    11,    10,    8,    6,     3,     2,
         2,     1,     0,     0,     0,     0,     0,     0,     0,    0,     0,     0,
         0,     0,     0,     0,     0,     0,     0,     0,     0,    0,     0,     0,
         0,     0,     0,     0,     0,     0,     0,     0,     0},
    };
    static const mat3s xyz_to_rec709 = {{{3.2404542f, -0.969266f, 0.0556434f},
                                         {-1.5371385f, 1.8760108f, -0.2040259f},
                                         {-0.4985314f, 0.041556f, 1.0572252f}}};
    const vfloat place = (in[0] - FIRST) / STEP;
    const vint is_visible = (place > -1) & (place < STEPS), index = to_int(only(is_visible, place));
    vfloat xyz[3];
    for (int i = 0; i < 3; i++)
        xyz[i] = mix(gather(observer[i], index), gather(observer[i], index + 1),
                     place - to_float(index));
    /* Cycles' scale, which keeps each channel under 1. */
    const vvec color = scale(transformed(&xyz_to_rec709, take3(xyz)), splat(1e-4f / 2.52f));
    put3(out, only3(is_visible, max3(color, grey(splat(0)))));
}

#endif
