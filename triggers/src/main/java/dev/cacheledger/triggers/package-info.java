/**
 * The trigger cache: what starts a commit's pipelines, known without asking the source provider each time.
 * A push that leaves a file alone becomes a redirect, so one fetch serves every commit that shares the file.
 */
@NullMarked
package dev.cacheledger.triggers;

import org.jspecify.annotations.NullMarked;
