noinst_PROGRAMS += examples/login
examples_login_SOURCES = examples/login.c
examples_login_CPPFLAGS = $(AM_CPPFLAGS) $(MIT_CFLAGS)
examples_login_LDADD = $(MIT_LIBS)
