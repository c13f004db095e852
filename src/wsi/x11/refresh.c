#include "wsi/x11/refresh.h"

#include <stdlib.h>
#include <xcb/present.h>

#include "util/clock.h"

/* For a server that cannot tell. */
#define ASSUMED_PERIOD_NS (NS_PER_SECOND / 60)

/* A window that has gone gets no event, and a hidden one gets one a second. */
#define PATIENCE_NS (NS_PER_SECOND / 10)

void x11_refresh_open(struct x11_refresh *refresh, const struct wsi_window *window)
{
    xcb_connection_t *connection = refresh->connection = window->connection;
    refresh->window = window->id;
    const xcb_query_extension_reply_t *extension =
        xcb_get_extension_data(connection, &xcb_present_id);
    if (!extension || !extension->present)
        return;
    refresh->selection = xcb_generate_id(connection);
    refresh->events =
        xcb_register_for_special_xge(connection, &xcb_present_id, refresh->selection, NULL);
    x11_succeeds(connection,
                 xcb_present_select_input_checked(connection, refresh->selection, refresh->window,
                                                  XCB_PRESENT_EVENT_MASK_COMPLETE_NOTIFY));
}

void x11_refresh_close(struct x11_refresh *refresh)
{
    if (!refresh->events)
        return;
    /* After this round trip no event is on its way, which the program would get. */
    x11_succeeds(refresh->connection, xcb_present_select_input_checked(
                                          refresh->connection, refresh->selection, refresh->window,
                                          XCB_PRESENT_EVENT_MASK_NO_EVENT));
    xcb_unregister_for_special_event(refresh->connection, refresh->events);
}

static uint64_t await_by_clock(uint64_t least)
{
    const struct timespec then = clock_timespec(least * ASSUMED_PERIOD_NS);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &then, NULL);
    return clock_now_ns() / ASSUMED_PERIOD_NS;
}

/* EGL's swaps, and our requests that were given up on, have events here too. */
static bool find_answer(struct x11_refresh *refresh, uint64_t *count)
{
    bool found = false;
    for (xcb_generic_event_t *event;
         !found && (event = xcb_poll_for_special_event(refresh->connection, refresh->events));) {
        const xcb_present_complete_notify_event_t *notice = (const void *)event;
        found = notice->event_type == XCB_PRESENT_COMPLETE_NOTIFY &&
                notice->kind == XCB_PRESENT_COMPLETE_KIND_NOTIFY_MSC &&
                notice->serial == refresh->serial;
        if (found)
            *count = notice->msc;
        free(event);
    }
    return found;
}

uint64_t x11_refresh_await(struct x11_refresh *refresh, uint64_t least)
{
    if (!refresh->events)
        return await_by_clock(least);
    xcb_connection_t *connection = refresh->connection;
    uint64_t count = 0;
    if (!x11_succeeds(connection, xcb_present_notify_msc_checked(connection, refresh->window,
                                                                 ++refresh->serial, least, 0, 0)))
        return count;
    const uint64_t deadline_ns = clock_deadline_ns(PATIENCE_NS);
    while (!find_answer(refresh, &count) && !xcb_connection_has_error(connection) &&
           clock_now_ns() < deadline_ns)
        x11_doze(connection);
    return count;
}
