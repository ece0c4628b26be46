libinternal_la_SOURCES += \
	src/signal/band.c \
	src/signal/band.h \
	src/signal/decimate.c \
	src/signal/envelope.c \
	src/signal/envelope.h \
	src/signal/fft.c \
	src/signal/fft.h \
	src/signal/fill.c \
	src/signal/fill.h \
	src/signal/filter.c \
	src/signal/rotate.c \
	src/signal/spares.c \
	src/signal/spares.h \
	src/signal/synth.c \
	src/signal/window.c \
	src/signal/window.h
