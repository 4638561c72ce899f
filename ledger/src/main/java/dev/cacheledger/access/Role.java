package dev.cacheledger.access;

/** What a caller may do in a namespace. Each role includes those before it. */
public enum Role {
    READ,
    /** Insert, redirect, lease, sign, and invalidate one key. */
    WRITE,
    REVIEW,
    /** Invalidate by selector, purge, export and import. */
    ADMIN
}
