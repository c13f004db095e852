/* The lanes of Mesa's hardware drivers draw nothing. There a test runs to its end for the sake of
 * results, GL errors, crashes and hangs, and its checks of values after a submission are skipped.
 */
#pragma once

#include <stdbool.h>

bool lane_is_blind(void);
#define REQUIRE_DRAWING() (lane_is_blind() ? SKIP("needs a GL that draws") : (void)0)

/* Has the device's submit commands note that work was submitted. */
void watch_submissions(void);

/* Whether the check at that place cannot be judged, in which case it is noted. */
bool skip_check(const char *file, int line);

/* Ends the test as skipped if any check was, and names them. */
void report_skipped_checks(void);
