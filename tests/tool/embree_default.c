/* Preloaded, this makes $EMBREE_DEFAULT stand for what Embree chooses on some other processor:
 * whatever the caller asks for comes later, and wins. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

void *rtcNewDevice(const char *config)
{
    void *(*real)(const char *) = (void *(*)(const char *))dlsym(RTLD_NEXT, "rtcNewDevice");
    char both[256];
    snprintf(both, sizeof both, "%s,%s", getenv("EMBREE_DEFAULT"), config);
    fprintf(stderr, "Embree's configuration: %s\n", both);
    return real(both);
}
