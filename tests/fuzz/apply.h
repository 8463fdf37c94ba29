/* What the targets for styles and for --set both ask of a style that was accepted. */
#ifndef FUZZ_APPLY_H
#define FUZZ_APPLY_H

#include <inkray.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(InkStatus status, const InkError *error)
{
    if (status == INK_OK)
        return;
    fprintf(stderr, "%s\n", error->message);
    abort();
}

/* It must apply to a scene, and be read back from the text that it writes. */
static void check_style(InkStyle *style)
{
    static InkScene *scene;
    static InkId items[4] = {INK_SCENE};
    InkError error = INK_INIT(InkError);
    if (!scene) {
        require(inkSceneCreate(&INK_INIT(InkSceneDesc, .threads = 1), &scene, &error), &error);
        for (int i = 1; i < 4; i++)
            require(inkAdd(scene, (InkKind)(1 << i), "Hair.001", &items[i], &error), &error);
    }
    require(inkApplyStyle(scene, style, NULL, NULL, &error), &error);
    for (int i = 0; i < 4; i++)
        require(inkUnset(scene, items[i], NULL, &error), &error);

    const char *text;
    InkStyle *copy;
    if (inkStyleWrite(style, &text, NULL) != INK_OK) /* a command line need not be UTF-8 */
        return;
    require(inkStyleParse(text, strlen(text), &copy, &error), &error);
    inkStyleDestroy(copy);
}

#endif
