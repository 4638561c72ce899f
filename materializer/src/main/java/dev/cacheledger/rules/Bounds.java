package dev.cacheledger.rules;

import dev.cacheledger.event.Signature;
import dev.cacheledger.model.Limits;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What an entry forgets in order to stay small; the history still has it. Whatever is confined to a scope is
 * counted apart, so that it can never crowd out what unscoped readers get.
 */
public final class Bounds {
    /** An entry keeps this many unconfined claims, and as many confined ones. */
    public static final int CLAIMS = 64;
    /** Likewise for leases, and for scoped redirects. */
    static final int OTHERS = 32;

    /** After the withdrawn ones, claims are dropped in this order. */
    private enum Worth {
        EXPIRED,
        /** Its value has as many better claims as any reader can ask for. */
        SURPLUS,
        /** Outranked, and no other writer shares its value. */
        LONE,
        OUTRANKED,
        /** The best with its attributes. */
        LEADING
    }

    private Bounds() {}

    static List<Claim> claims(List<Claim> claims, Instant now) {
        return trim(claims, Claim::confinement, CLAIMS, group -> leastWorthKeeping(group, now));
    }

    static List<StoredRedirect> redirects(List<StoredRedirect> redirects) {
        return trim(redirects, StoredRedirect::scope, OTHERS, group -> group.get(0));
    }

    static List<LeaseState> leases(List<LeaseState> leases, Instant now) {
        return trim(
                leases,
                LeaseState::scope,
                OTHERS,
                group -> group.stream()
                        .filter(leaseState -> !leaseState.heldAt(now))
                        .findFirst()
                        .orElse(group.get(0)));
    }

    /** The newest of both lists, without repeats. */
    static List<Signature> signatures(List<Signature> old, List<Signature> added) {
        Set<Signature> all = new LinkedHashSet<>(old);
        all.addAll(added);
        return all.stream().skip(Math.max(0, all.size() - Limits.SIGNATURES)).toList();
    }

    private interface Scoped<T> {
        @Nullable
        String scopeOf(T item);
    }

    private static <T> List<T> trim(List<T> items, Scoped<T> scoped, int bound, Function<List<T>, T> victim) {
        if (items.size() <= bound) {
            return List.copyOf(items);
        }
        List<T> kept = new ArrayList<>(items);
        for (boolean confined : new boolean[] {false, true}) {
            List<T> group = new ArrayList<>(items);
            group.removeIf(item -> (scoped.scopeOf(item) != null) != confined);
            while (group.size() > bound) {
                T dropped = victim.apply(group);
                group.remove(dropped);
                kept.remove(dropped);
            }
        }
        return List.copyOf(kept);
    }

    /** Of two equally dead or equally leading claims the older goes; otherwise the lower ranked. */
    private static Claim leastWorthKeeping(List<Claim> group, Instant now) {
        Claim withdrawn =
                group.stream().filter(claim -> !claim.stands()).findFirst().orElse(null);
        if (withdrawn != null) {
            return withdrawn;
        }
        List<Claim> ranked = group.stream().sorted(Claim.BEST_FIRST).toList();
        Map<Worth, List<Claim>> byWorth = new EnumMap<>(Worth.class);
        ranked.forEach(claim -> byWorth.computeIfAbsent(worth(claim, ranked, now), unused -> new ArrayList<>())
                .add(claim));
        Map.Entry<Worth, List<Claim>> least = byWorth.entrySet().iterator().next();
        List<Claim> candidates = least.getValue();
        return least.getKey() == Worth.EXPIRED || least.getKey() == Worth.LEADING
                ? Collections.min(
                        candidates,
                        Comparator.comparingLong(claim -> claim.latest().sequence()))
                : candidates.get(candidates.size() - 1);
    }

    private static Worth worth(Claim claim, List<Claim> ranked, Instant now) {
        if (claim.expiredAt(now)) {
            return Worth.EXPIRED;
        }
        int better = 0;
        int betterAlike = 0;
        int alike = 0;
        for (Claim other : ranked) {
            if (other.sequence() != claim.sequence()
                    && other.liveAt(now)
                    && other.attributes().equals(claim.attributes())
                    && Objects.equals(other.confinement(), claim.confinement())) {
                boolean ahead = Claim.BEST_FIRST.compare(other, claim) < 0;
                boolean sameValue = other.digest().equals(claim.digest());
                better += ahead ? 1 : 0;
                alike += sameValue ? 1 : 0;
                betterAlike += ahead && sameValue ? 1 : 0;
            }
        }
        if (better == 0) {
            return Worth.LEADING;
        }
        return betterAlike >= Limits.MIN_WRITERS ? Worth.SURPLUS : alike == 0 ? Worth.LONE : Worth.OUTRANKED;
    }
}
