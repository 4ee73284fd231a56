"""Samples the stack thousands of times a second, to find moments when it is not fit to be read.

With FREQUENT_TIMER set, the tests and each command that they start run under it. As a script, it
is the command: `python tests/frequent_timer.py model.pi`. It needs Linux's `timer_create`, as the
command itself uses the timers that Python offers.
"""

import atexit
import ctypes
import os
import signal
import struct
import sys
import time

from picatlite.engine.limits.sampling import sites_on

NANOSECONDS_BETWEEN_SAMPLES = 100_000
SIGNAL = signal.SIGCHLD  # nothing else here handles it, and by default it is ignored
BAD_STACK_STATUS = 99


def start():
    libc, timer = ctypes.PyDLL(None, use_errno=True), ctypes.c_void_p()
    event = struct.pack("Pi52x", 0, SIGNAL)  # a `struct sigevent`
    if libc.timer_create(time.CLOCK_MONOTONIC, event, ctypes.byref(timer)):
        raise OSError(ctypes.get_errno(), "timer_create failed")
    once = struct.pack("4l", 0, 0, 0, NANOSECONDS_BETWEEN_SAMPLES)  # a `struct itimerspec`
    set_timer = libc.timer_settime

    def sample(number, frame):
        try:
            list(sites_on(frame))
        except SystemError as problem:
            os.write(2, f"{problem}\n".encode())
            os._exit(BAD_STACK_STATUS)
        except (MemoryError, RecursionError):  # some tests run at these limits
            pass
        finally:  # set again only now, so that the program gets on between samples
            set_timer(timer, 0, once, None)

    signal.signal(SIGNAL, sample)
    atexit.register(libc.timer_delete, timer)
    set_timer(timer, 0, once, None)


if __name__ == "__main__":
    from picatlite.cli import run

    del sys.path[0]
    start()
    run()
