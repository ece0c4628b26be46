libinternal_la_SOURCES += \
	src/numeric/fit.c \
	src/numeric/fit.h \
	src/numeric/hermitian.c \
	src/numeric/hermitian.h \
	src/numeric/large_matrix.c \
	src/numeric/large_matrix.h \
	src/numeric/matrix.c \
	src/numeric/matrix.h \
	src/numeric/optimise.c \
	src/numeric/optimise.h \
	src/numeric/pairing.c \
	src/numeric/pairing.h \
	src/numeric/power.h \
	src/numeric/random.c \
	src/numeric/random.h \
	src/numeric/svd.c \
	src/numeric/symmetric.c
