/**
 * Reading the text files that people write, and saying plainly what went wrong with a file.
 */
@NullMarked
package dev.cacheledger.files;

import org.jspecify.annotations.NullMarked;
