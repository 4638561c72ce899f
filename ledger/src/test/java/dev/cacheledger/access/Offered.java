package dev.cacheledger.access;

import javax.security.auth.x500.X500Principal;

record Offered(String token, X500Principal certificateSubject, String claimedName, String run)
        implements Authenticator.Credentials {}
