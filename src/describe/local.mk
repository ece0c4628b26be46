noinst_PROGRAMS = describe
describe_LDADD = libcli.la libinternal.la
describe_SOURCES = \
	src/describe/completion.c \
	src/describe/describe.h \
	src/describe/main.c \
	src/describe/man.c
