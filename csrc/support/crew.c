#include "support/crew.h"

#include "support/threads.h"

/* The caller waits in short naps at first, since most crews end together, and then in long ones
 * that cost no CPU time. In microseconds.
 */
enum { SHORT_NAP = 20, SHORT_NAPS = 1000, LONG_NAP = 5000 };

typedef struct {
    void (*body)(g03_workspace *, void *);
    void *argument;
    g03_workspace *caller;
    g03_atomic ending, endings; /* the first reason to stop, and how many have been given */
    g03_atomic at_work;         /* the threads beside the caller's */
} crew;

static void help(g03_workspace *ws, void *argument) {
    crew *c = argument;
    ws->crew_ending = &c->ending;
    ws->asks_host = false;
    c->body(ws, c->argument);
}

/* Only the caller's thread can hear Ctrl-C, so it keeps listening until the others end. */
static void lead(g03_workspace *ws, void *argument) {
    crew *c = argument;
    ws->crew_ending = &c->ending;
    ws->asks_host = c->caller->asks_host;
    ws->last_poll = c->caller->last_poll;
    c->body(ws, c->argument);
    for (isize naps = 0; g03_atomic_load(&c->at_work) > 0; naps++) {
        g03_sleep(naps < SHORT_NAPS ? SHORT_NAP : LONG_NAP);
        g03_poll(ws);
    }
}

static void join_in(bool is_caller, void *context) {
    crew *c = context;
    g03_workspace ws;
    g03_ending ending = g03_with_workspace(&ws, is_caller ? lead : help, c);
    if (ending != G03_FINISHED && g03_atomic_add(&c->endings, 1) == 0)
        g03_atomic_store(&c->ending, ending);
}

void g03_with_crew(g03_workspace *ws, int size, void (*body)(g03_workspace *, void *),
                   void *argument) {
    crew c = {body, argument, ws, G03_FINISHED, 0, 0};
    g03_in_parallel(size, join_in, &c, &c.at_work);
    if (g03_atomic_load(&c.ending) != G03_FINISHED)
        g03_abandon(ws, (g03_ending)g03_atomic_load(&c.ending));
    g03_poll(ws);
}
