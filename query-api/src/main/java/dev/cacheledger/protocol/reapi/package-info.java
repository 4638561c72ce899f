/**
 * The Remote Execution API's cache services, over gRPC. They share their entries and blobs with Bazel's HTTP routes.
 */
@NullMarked
package dev.cacheledger.protocol.reapi;

import org.jspecify.annotations.NullMarked;
