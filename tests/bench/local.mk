# Built by "make check", so that it keeps compiling, but run only by "make bench".
check_PROGRAMS += tests/bench/measure
tests_bench_measure_SOURCES = \
	tests/bench/jobs.h \
	tests/bench/measure.c \
	tests/bench/memory.c \
	tests/bench/peers.c tests/bench/peers.h \
	tests/bench/rates.c
tests_bench_measure_CPPFLAGS = $(AM_CPPFLAGS) $(MIT_CFLAGS)
tests_bench_measure_LDFLAGS = $(AM_LDFLAGS) -no-install -pthread
tests_bench_measure_LDADD = $(MIT_LIBS)
EXTRA_DIST += tests/bench/compare.py

bench: all tests/bench/measure$(EXEEXT)
	@$(srcdir)/tests/bench/compare.py $(BENCH_FLAGS) .
.PHONY: bench
