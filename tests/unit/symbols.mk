tests_unit_unit_SOURCES += tests/unit/symbols.c
tests_unit_unit_LDFLAGS += -export-dynamic
