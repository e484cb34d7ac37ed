/* Tells a child process from its parent, without the system call that getpid costs. */
#ifndef ET_SUPPORT_FORK_H
#define ET_SUPPORT_FORK_H

/* It changes in the child at each fork() after the first call. */
unsigned et_process_generation(void);

#endif
