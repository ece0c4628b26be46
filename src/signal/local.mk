libinternal_la_SOURCES += \
	src/signal/band.c \
	src/signal/band.h \
	src/signal/baseband.c \
	src/signal/baseband.h \
	src/signal/decimate.c \
	src/signal/envelope.c \
	src/signal/envelope.h \
	src/signal/fft.c \
	src/signal/fft.h \
	src/signal/fft_cache.c \
	src/signal/fill.c \
	src/signal/fill.h \
	src/signal/filter.c \
	src/signal/periodogram.c \
	src/signal/periodogram.h \
	src/signal/rotate.c \
	src/signal/synth.c \
	src/signal/window.c \
	src/signal/window.h

# No function of the library needs these.
libcommand_la_SOURCES += \
	src/signal/spectrogram.c \
	src/signal/spectrogram.h
