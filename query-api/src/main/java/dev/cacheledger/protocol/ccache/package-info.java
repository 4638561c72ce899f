/**
 * ccache's HTTP remote storage, in its {@code subdirs}, {@code flat} and {@code bazel} layouts.
 */
@NullMarked
package dev.cacheledger.protocol.ccache;

import org.jspecify.annotations.NullMarked;
