/**
 * What an operator needs after an incident: the access trail, the timeline, and verify, export and import.
 */
@NullMarked
package dev.cacheledger.audit;

import org.jspecify.annotations.NullMarked;
