"""Ends a program while a daemon thread is in a call."""

import subprocess
import sys

PROGRAM = """
import collections, threading, time
from bmsearch import Searcher, SearcherSet
WORDS = SearcherSet([b"ab", b"cd"])
{setup}

class Lingering:
    def __del__(self, sleep=time.sleep):
        sleep(0.5)

def work():
    while True:
        started.set()
        {call}

# It keeps the interpreter in the midst of its exit, for the thread to run into.
time.lingering = Lingering()
started = threading.Event()
threading.Thread(target=work, daemon=True).start()
started.wait()
time.sleep(0.01)
"""


def exit_during(call, setup):
    """The exit status, and what was printed on standard error."""
    command = [sys.executable, "-c", PROGRAM.format(call=call, setup=setup)]
    result = subprocess.run(command, check=False, capture_output=True, text=True, timeout=120)
    return result.returncode, result.stderr
