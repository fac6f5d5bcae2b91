#include "support/crew.h"

#include "support/threads.h"

typedef struct {
    void (*body)(g03_workspace *, void *);
    void *argument;
    g03_workspace *caller;
    g03_atomic ending, at_work;
} crew;

typedef struct {
    crew *whole;
    bool is_caller;
} member;

static void work(g03_workspace *ws, void *argument) {
    member *self = argument;
    crew *c = self->whole;
    ws->crew_ending = &c->ending;
    ws->asks_host = self->is_caller && c->caller->asks_host;
    ws->last_poll = c->caller->last_poll;
    c->body(ws, c->argument);
    /* Only the caller's thread can hear Ctrl-C, so it keeps listening until the others end. */
    for (int waits = 0; self->is_caller && g03_atomic_load(&c->at_work) > 0; waits++) {
        g03_sleep(waits < 1000 ? 20 : 5000);
        g03_poll(ws);
    }
}

static void join_in(int index, void *context) {
    crew *c = context;
    g03_workspace ws;
    g03_atomic_add(&c->at_work, index > 0);
    g03_ending ending = g03_with_workspace(&ws, work, &(member){c, index == 0});
    if (ending != G03_FINISHED && g03_atomic_load(&c->ending) == G03_FINISHED)
        g03_atomic_store(&c->ending, ending);
    g03_atomic_add(&c->at_work, -(index > 0));
}

void g03_with_crew(g03_workspace *ws, int size, void (*body)(g03_workspace *, void *),
                   void *argument) {
    crew c = {body, argument, ws, G03_FINISHED, 0};
    g03_in_parallel(size, join_in, &c);
    if (g03_atomic_load(&c.ending) != G03_FINISHED)
        g03_abandon(ws, (g03_ending)g03_atomic_load(&c.ending));
    g03_poll(ws);
}
