if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test-samples
TESTS += tests/unit/test-samples
tests_unit_test_samples_SOURCES = tests/unit/test_samples.c
tests_unit_test_samples_LDADD = $(WGB_LIBS) $(HOST_LIBS) $(CMOCKA_LIBS)
endif
