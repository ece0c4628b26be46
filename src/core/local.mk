libinternal_la_SOURCES += \
	src/core/bad_samples.c \
	src/core/base.c \
	src/core/base.h \
	src/core/cache.c \
	src/core/cache.h \
	src/core/parallel.c \
	src/core/parallel.h \
	src/core/record.c \
	src/core/record.h \
	src/core/record_scan.c \
	src/core/record_units.c \
	src/core/rows.c \
	src/core/rows.h \
	src/core/samples.c \
	src/core/samples.h \
	src/core/units.c \
	src/core/units.h \
	src/core/version.c \
	src/core/text/clock.c \
	src/core/text/clock.h \
	src/core/text/decimal.c \
	src/core/text/decimal.h \
	src/core/text/digits.c \
	src/core/text/digits.h \
	src/core/text/nearest.c \
	src/core/text/nearest.h \
	src/core/text/number.c \
	src/core/text/number.h \
	src/core/text/rounded.c \
	src/core/text/rounded.h \
	src/core/text/text.c \
	src/core/text/text.h

# No function of the library needs these.
libcommand_la_SOURCES += \
	src/core/text/name_date.c \
	src/core/text/name_date.h
