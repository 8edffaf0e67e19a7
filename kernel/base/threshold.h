/* A size from which code takes another path, or cuts its work into pieces. The tests build a second
   program with the small values, so that small scenes reach those paths. */
#ifndef KERNEL_BASE_THRESHOLD_H
#define KERNEL_BASE_THRESHOLD_H

#ifdef SMALL_THRESHOLDS
#define THRESHOLD(usual, small) (small)
#else
#define THRESHOLD(usual, small) (usual)
#endif

#endif
