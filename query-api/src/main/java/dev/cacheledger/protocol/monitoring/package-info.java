/**
 * Health, readiness and Prometheus metrics.
 */
@NullMarked
package dev.cacheledger.protocol.monitoring;

import org.jspecify.annotations.NullMarked;
