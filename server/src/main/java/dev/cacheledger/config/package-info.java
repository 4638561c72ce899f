/**
 * The server's one optional YAML file, bound to records. An unknown key is an error.
 */
@NullMarked
package dev.cacheledger.config;

import org.jspecify.annotations.NullMarked;
