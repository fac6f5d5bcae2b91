/* Strict C11 would hide nanosleep, dladdr, the affinity mask and the count of processors. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#define _DARWIN_C_SOURCE

#include "support/threads.h"

#include <fenv.h>

typedef struct {
    void (*task)(bool, void *);
    void *context;
    g03_atomic *running;
    fenv_t environment; /* the caller's, which a Windows thread does not inherit */
} job;

static void run(const job *j) {
    fesetenv(&j->environment);
    j->task(false, j->context);
    g03_atomic_add(j->running, -1);
}

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <process.h>
#include <windows.h>

typedef HANDLE thread;

static unsigned __stdcall thread_main(void *j) {
    run(j);
    return 0;
}

static bool start(thread *t, job *j) {
    *t = (HANDLE)_beginthreadex(NULL, 0, thread_main, j, 0, NULL);
    return *t != NULL;
}

static void join(thread t) {
    WaitForSingleObject(t, INFINITE);
    CloseHandle(t);
}

int g03_online_cores(void) {
    DWORD count = GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    return count > 1 ? (int)count : 1;
}

int g03_allowed_cores(void) {
    DWORD_PTR allowed = 0, all = 0;
    GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all);
    int count = 0;
    for (; allowed; allowed &= allowed - 1)
        count++;
    /* A process that spans groups of processors has no mask. */
    return count ? count : g03_online_cores();
}

double g03_seconds(void) {
    return 1e-3 * (double)GetTickCount64();
}

void g03_sleep(int microseconds) {
    Sleep((DWORD)(microseconds + 999) / 1000);
}

void g03_around_fork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void)) {
    (void)before;
    (void)in_parent;
    (void)in_child;
}

#else

#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

typedef pthread_t thread;

static void *thread_main(void *j) {
    run(j);
    return NULL;
}

static bool start(thread *t, job *j) {
    return pthread_create(t, NULL, thread_main, j) == 0;
}

static void join(thread t) {
    pthread_join(t, NULL);
}

int g03_online_cores(void) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 1 ? (int)count : 1;
}

int g03_allowed_cores(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return g03_online_cores();
}

double g03_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void g03_sleep(int microseconds) {
    struct timespec span = {microseconds / 1000000, microseconds % 1000000 * 1000L};
    nanosleep(&span, NULL);
}

/* With glibc, ordinary references would need -ldl before version 2.34. A program that lacks these
 * functions cannot unload anything.
 */
#ifdef __GLIBC__
#pragma weak dladdr
#pragma weak dlsym
#define HAS_LOADER (dladdr && dlsym)
#else
#define HAS_LOADER true
#endif

/* Keeps the file that holds this code in memory until the process ends. That file may be libg03, a
 * MEX file, or a user's plug-in that links the static library, so no flag at our link would do.
 */
static void prevent_unloading(void) {
    static const char in_this_file = 0;
    Dl_info file;
    if (!HAS_LOADER || !dladdr(&in_this_file, &file))
        return;
    /* dlopen is looked up, because a reference to it draws a warning from a -static link. */
    void *address = dlsym(RTLD_DEFAULT, "dlopen");
    void *(*open_library)(const char *, int);
    memcpy(&open_library, &address, sizeof open_library);
    if (open_library)
        open_library(file.dli_fname, RTLD_LAZY | RTLD_LOCAL | RTLD_NOLOAD | RTLD_NODELETE);
}

void g03_around_fork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void)) {
    prevent_unloading();
    pthread_atfork(before, in_parent, in_child);
}

#endif

void g03_in_parallel(int count, void (*task)(bool is_caller, void *context), void *context,
                     g03_atomic *running) {
    enum { MOST_THREADS = 64 }; /* a fixed array needs no allocation, and a crew is far smaller */
    thread threads[MOST_THREADS];
    job j = {.task = task, .context = context, .running = running};
    fegetenv(&j.environment);

    int started = 0;
    for (; started < count - 1 && started < MOST_THREADS; started++) {
        g03_atomic_add(running, 1);
        if (!start(&threads[started], &j)) {
            g03_atomic_add(running, -1);
            break;
        }
    }
    task(true, context);
    for (int i = 0; i < started; i++)
        join(threads[i]);
}
