/**
 * Health, readiness and Prometheus metrics.
 */
@NullMarked
package dev.cacheledger.monitoring;

import org.jspecify.annotations.NullMarked;
