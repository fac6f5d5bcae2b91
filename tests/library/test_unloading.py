"""A program can fork after it has unloaded a file that holds the kernel.

glibc drops the fork handlers of a library that is unloaded, but Apple's C library keeps them. These
tests preload a shim that makes glibc keep them too.
"""

import os
import subprocess

import pytest
from octave_calls import Octave
from toolchain import at_one_width, sh

# glibc's pthread_atfork passes the calling library's handle to this function. A handler that is
# registered without a handle is never dropped.
SHIM = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>
typedef void handler(void);
int __register_atfork(handler *before, handler *in_parent, handler *in_child, void *library) {
    int (*next)(handler *, handler *, handler *, void *) = dlsym(RTLD_NEXT, "__register_atfork");
    return next(before, in_parent, in_child, NULL);
}
"""

# A Procrustes rotation always calls LAPACK, and the first such call registers the handlers.
PLUG_IN = r"""
#include <g03.h>
int work(void) {
    double x[] = {1, 0, 0, 1}, y[] = {0, 1, 1, 0}, yhat[4], r[4], alpha, rss, res[2], wk[18];
    g03_int two = 2, ifail = 1;
    g03bcf_("N", "S", &two, &two, x, &two, y, &two, yhat, r, &two, &alpha, &rss, res, wk, &ifail,
            1, 1);
    return (int)ifail;
}
"""

CARELESS_PLUG_IN = r"""
#include <pthread.h>
static void before_fork(void) {}
int work(void) { return pthread_atfork(before_fork, 0, 0); }
"""

LOADER = r"""
#include <dlfcn.h>
#include <sys/wait.h>
#include <unistd.h>
int main(void) {
    for (int round = 0; round < 2; round++) {
        void *plug_in = dlopen("./plug_in.so", RTLD_NOW);
        int (*work)(void) = dlsym(plug_in, "work"), status;
        if (work() != 0 || dlclose(plug_in) != 0)
            return 1;
        if (fork() == 0)
            _exit(0);
        if (wait(&status) < 0 || status != 0)
            return 2;
    }
    return 0;
}
"""


@pytest.fixture
def shim(tmp_path):
    (tmp_path / "shim.c").write_text(SHIM)
    sh("cc", "-shared", "-fPIC", "shim.c", "-o", "shim.so", "-ldl", cwd=tmp_path)
    return tmp_path / "shim.so"


def status_of_loader(shim, plug_in, *flags):
    """Returns the exit status of a program that loads, uses and unloads a plug-in, then forks."""
    folder = shim.parent
    (folder / "plug_in.c").write_text(plug_in)
    (folder / "loader.c").write_text(LOADER)
    sh("cc", "-shared", "-fPIC", "plug_in.c", "-o", "plug_in.so", *flags, cwd=folder)
    sh("cc", "loader.c", "-o", "loader", "-ldl", cwd=folder)
    environment = os.environ | {"LD_PRELOAD": str(shim)}
    return subprocess.run([folder / "loader"], cwd=folder, env=environment).returncode


def test_the_shim_crashes_a_program_that_has_unloaded_a_fork_handler(shim):
    assert status_of_loader(shim, CARELESS_PLUG_IN, "-pthread") < 0


@at_one_width
def test_a_program_can_fork_after_it_closes_libg03(library, shim):
    assert status_of_loader(shim, PLUG_IN, *library.flags()) == 0


@at_one_width
def test_a_program_can_fork_after_it_closes_a_plug_in_with_the_static_library(library, shim):
    flags = ["-l:libg03.a" if flag == "-lg03" else flag for flag in library.flags("--static")]
    assert "-l:libg03.a" in flags
    assert status_of_loader(shim, PLUG_IN, *flags) == 0


@at_one_width
def test_octave_can_start_a_process_after_clear_all(library, shim, tmp_path):
    script = """
        for round = 1:2
          g03bc('N', 'S', eye(2), eye(2));
          g03ba('U', 1, 3, [1 2; 3 4; 5 7]);
          clear all
          [status, printed] = system('echo started');
          pid = fork();
          if pid == 0, exit; end
          printf('%d %d %s', status, nthargout(2, @waitpid, pid), printed);
          fflush(stdout);
        end
    """
    assert Octave(library, tmp_path).run(script, LD_PRELOAD=str(shim)) == "0 0 started\n" * 2


@at_one_width
def test_a_wholly_static_program_links_without_a_warning_about_the_loader(library, tmp_path):
    (tmp_path / "main.c").write_text(
        "void g03_enter_blas(void);\nint main(void) { g03_enter_blas(); }\n"
    )
    archive = library.prefix / "lib" / "libg03.a"
    sh("cc", "-static", "-Wl,--fatal-warnings", "main.c", archive, "-lm", "-pthread", cwd=tmp_path)
    sh(tmp_path / "a.out")
