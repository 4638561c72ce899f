/**
 * Reading and deleting users' files, for the server and the command alike. It is no part of the public API.
 */
@NullMarked
package dev.cacheledger.files;

import org.jspecify.annotations.NullMarked;
