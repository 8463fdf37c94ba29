#include "core/platform/platform.h"

#include <io.h>
#include <locale.h>
#include <process.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

typedef struct WindowsMonitor {
    SRWLOCK lock;
    CONDITION_VARIABLE condition;
} WindowsMonitor;

_Static_assert(sizeof(WindowsMonitor) <= sizeof(Monitor), "A Monitor's storage is too small");

static WindowsMonitor *windows_monitor(Monitor *monitor)
{
    return (WindowsMonitor *)monitor->storage;
}

unsigned platform_core_count(void)
{
    /* A farm's scheduler gives a job some of the cores through its affinity. A mask covers one
     * group of 64, so it counts only when it leaves some out. */
    DWORD_PTR allowed = 0, present = 0;
    if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present) && allowed &&
        allowed != present)
        return (unsigned)__builtin_popcountll(allowed);
    const DWORD count = GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    return count ? count : 1;
}

static unsigned __stdcall run_thread(void *started)
{
    const Thread *thread = started;
    thread->run(thread->argument);
    return 0;
}

bool thread_start(Thread *thread, void *(*run)(void *), void *argument)
{
    *thread = (Thread){.run = run, .argument = argument};
    thread->handle = _beginthreadex(NULL, THREAD_STACK_BYTES, run_thread, thread,
                                    STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    return thread->handle != 0;
}

void thread_join(Thread thread)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): _beginthreadex gives the handle as a number */
    HANDLE handle = (HANDLE)thread.handle;
    WaitForSingleObject(handle, INFINITE);
    CloseHandle(handle);
}

void platform_use_large_pages(void *block, size_t bytes)
{
    (void)block, (void)bytes;
}

bool monitor_init(Monitor *monitor)
{
    InitializeSRWLock(&windows_monitor(monitor)->lock);
    InitializeConditionVariable(&windows_monitor(monitor)->condition);
    return true;
}

void monitor_destroy(Monitor *monitor)
{
    (void)monitor;
}

void monitor_lock(Monitor *monitor)
{
    AcquireSRWLockExclusive(&windows_monitor(monitor)->lock);
}

void monitor_unlock(Monitor *monitor)
{
    ReleaseSRWLockExclusive(&windows_monitor(monitor)->lock);
}

void monitor_wait(Monitor *monitor, long milliseconds)
{
    WindowsMonitor *own = windows_monitor(monitor);
    SleepConditionVariableSRW(&own->condition, &own->lock, (DWORD)milliseconds, 0);
}

void monitor_signal(Monitor *monitor)
{
    WakeConditionVariable(&windows_monitor(monitor)->condition);
}

double platform_parse_number(const char *text, const char **end)
{
    _locale_t c = _create_locale(LC_ALL, "C");
    char *stop = NULL;
    const double number = _strtod_l(text, &stop, c);
    _free_locale(c);
    *end = stop;
    return number;
}

void platform_format_number(char *text, size_t capacity, int digits, double number)
{
    _locale_t c = _create_locale(LC_ALL, "C");
    _snprintf_s_l(text, capacity, _TRUNCATE, "%.*g", c, digits, number);
    _free_locale(c);
}

FILE *platform_open_file(const char *path, FileIdentity *identity, uint64_t *size)
{
    enum { LONGEST = 4096 };
    wchar_t wide[LONGEST];
    FILE *file = NULL;
    if (!MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, LONGEST) || _wfopen_s(&file, wide, L"rb"))
        return NULL;
    BY_HANDLE_FILE_INFORMATION about;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the C library gives the handle as a number */
    if (!GetFileInformationByHandle((HANDLE)_get_osfhandle(_fileno(file)), &about)) {
        fclose(file);
        return NULL;
    }
    *identity = (FileIdentity){about.dwVolumeSerialNumber,
                               (uint64_t)about.nFileIndexHigh << 32 | about.nFileIndexLow};
    *size = (uint64_t)about.nFileSizeHigh << 32 | about.nFileSizeLow;
    return file;
}

bool platform_is_separator(char letter)
{
    return letter == '/' || letter == '\\';
}
