"""Lets a searching thread wait for the GIL awake.

Between two searches a thread holds the GIL for some 50 µs. Another that asks for it then is put to sleep, and
takes longer than that to wake. These calls are only hints: the GIL itself is taken as always.
"""

from libcpp.atomic cimport atomic

cdef extern from *:
    """
    #include <chrono>
    #include <thread>
    static long long imeengine_microseconds() {
        using namespace std::chrono;
        return duration_cast<microseconds>(steady_clock::now().time_since_epoch()).count();
    }
    """
    long long microseconds "imeengine_microseconds"() nogil
    void yield_the_core "std::this_thread::yield"() nogil

cdef enum:
    LONGEST_WAIT = 200  # µs; the other thread may never search again

cdef atomic[bint] is_turn_taken  # by a thread that is between two searches


cdef void await_turn() noexcept nogil:
    """Return when the GIL is likely to be free. A lone thread never waits."""
    cdef long long began
    if is_turn_taken.load():
        began = microseconds()
        while is_turn_taken.load() and microseconds() - began < LONGEST_WAIT:
            yield_the_core()  # with more threads than cores, the one that has the GIL may need it


cdef void begin_turn() noexcept nogil:
    """Call this just before taking the GIL back from a search."""
    await_turn()
    is_turn_taken.store(True)


cdef void end_turn() noexcept nogil:
    """Call this just after letting the GIL go for a search."""
    is_turn_taken.store(False)
