/**
 * Any path, with as much of WebDAV as sccache needs. It also serves vcpkg and Metro.
 */
@NullMarked
package dev.cacheledger.protocol.dav;

import org.jspecify.annotations.NullMarked;
