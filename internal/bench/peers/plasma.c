// The plasma workload as a C compiler vectorises it: plasma SIDE FRAMES SECONDS JITTER. See play.go for what it prints.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + t.tv_nsec * 1e-9;
}

static double unit(double x) { return fmin(fmax(0, x), 1); }

__attribute__((noinline)) static void render(int count, double t, const double *restrict X, const double *restrict Y,
                                             double *restrict R, double *restrict G, double *restrict B) {
	double cx = 0.5 + 0.4 * sin(t / 3), cy = 0.5 + 0.4 * cos(t / 2);
	for (int i = 0; i < count; i++) {
		double x = X[i], y = Y[i], dx = x - cx, dy = y - cy;
		double v = sin(x * 10 + t) + sin(y * 8 - t * 1.3) + sin((x + y) * 6 + t * 0.7) + sin(sqrt(dx * dx + dy * dy) * 14 - t);
		double hue = v * 0.125 + t * 0.05, h = (hue - floor(hue)) * 6;
		R[i] = unit(fabs(h - 3) - 1);
		G[i] = unit(2 - fabs(h - 2));
		B[i] = unit(2 - fabs(h - 4));
	}
}

int main(int argc, char **argv) {
	if (argc != 5) return 2;
	int side = atoi(argv[1]), frames = atoi(argv[2]), count = side * side;
	double *X = aligned_alloc(64, 5 * sizeof(double) * count), *best = calloc(frames, sizeof(double));
	double *Y = X + count, *R = Y + count, *G = R + count, *B = G + count;
	for (int i = 0; i < count; i++) {
		X[i] = (double)(i % side) / (side - 1) + atof(argv[4]) * (i * 5 % 8209) / 64;
		Y[i] = (double)(i / side) / (side - 1) + atof(argv[4]) * (i * 7 % 8191) / 64;
	}

	double checksum = 0, deadline = now() + atof(argv[3]);
	do {
		for (int n = 0; n < frames; n++) {
			double start = now();
			render(count, 100 + (n + 1) * 0.375, X, Y, R, G, B);
			double took = now() - start;
			for (int i = 0; best[n] == 0 && i < count; i++) checksum += (R[i] + 2 * G[i] + 3 * B[i]) * (1 + (i + 1) % 7);
			best[n] = best[n] == 0 ? took : fmin(best[n], took);
		}
	} while (now() < deadline);

	printf("%.17g", checksum);
	for (int n = 0; n < frames; n++) printf(" %g", best[n]);
	printf("\n");
	return 0;
}
