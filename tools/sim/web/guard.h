/* Keeps other web sites away from the page, be it by a request of theirs or by DNS rebinding. */
#pragma once

#include <event2/http.h>

/* Why the request is refused, or NULL. `own_name` is the address that the user gave. */
const char *guard_refusal(struct evhttp_request *request, const char *own_name);
