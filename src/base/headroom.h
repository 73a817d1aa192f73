/* How much more memory this process can take. The system may grant more, and kill it later. */
#pragma once

/*
 * In bytes: the least that the machine, the control groups and the process's own limits leave,
 * counting caches that can be dropped, but no swap.
 */
double headroom(void);

/* The same, with /proc and /sys under another folder than the root. */
double headroom_under(const char *root);
