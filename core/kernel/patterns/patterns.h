/* Every op_ function of pattern_operations.def. */
#ifndef CORE_KERNEL_PATTERNS_PATTERNS_H
#define CORE_KERNEL_PATTERNS_PATTERNS_H

#endif
