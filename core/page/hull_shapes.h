/* A hull outline is a surface and has no centre line, so its shapes are traced from its pass. */
#ifndef CORE_PAGE_HULL_SHAPES_H
#define CORE_PAGE_HULL_SHAPES_H

#include "core/page/markup.h"

/* A filled path for each connected shape of about one colour. */
InkStatus add_hull_shapes(Markup *out, InkError *error);

#endif
