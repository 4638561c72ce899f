package dev.cacheledger.state;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Signature;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.rules.Approval;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LeaseState;
import dev.cacheledger.rules.Stamp;
import dev.cacheledger.rules.StoredRedirect;
import dev.cacheledger.rules.Withdrawal;

/** An entry as bytes, without its inline value. Each pair of methods writes and reads the same fields in the same order. */
final class EntryFormat {
    private EntryFormat() {}

    static byte[] write(Entry entry) {
        return new Packer()
                .pairs(entry.key().parts())
                .number(entry.sequence())
                .time(entry.time())
                .list(entry.claims(), EntryFormat::claim)
                .list(entry.redirects(), EntryFormat::redirect)
                .list(entry.leases(), EntryFormat::leaseState)
                .number(entry.leasesGranted())
                .optional(
                        entry.winnerContent(),
                        (out, winnerContent) -> content(out.number(winnerContent.sequence()), winnerContent.content()))
                .toArray();
    }

    static Entry read(Namespace namespace, byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        return new Entry(
                new Key(namespace, in.pairs()),
                in.number(),
                in.time(),
                in.list(EntryFormat::claim),
                in.list(unused -> redirect(namespace, in)),
                in.list(EntryFormat::leaseState),
                in.number(),
                in.optional(unused -> new Entry.WinnerContent(in.number(), content(in))));
    }

    private static void claim(Packer out, Claim claim) {
        stamp(out, claim.stamp())
                .digest(claim.digest())
                .number(claim.size())
                .pairs(claim.attributes())
                .time(claim.createdAt());
        writing(out, claim.latest())
                .optional(claim.approval(), (unused, a) -> stamp(out, a.by()).optional(a.note(), Packer::text))
                .optional(claim.withdrawal(), EntryFormat::withdrawal);
    }

    private static Claim claim(Unpacker in) {
        return new Claim(
                stamp(in),
                in.digest(),
                in.number(),
                in.pairs(),
                in.time(),
                writing(in),
                in.optional(unused -> new Approval(stamp(in), in.optional(Unpacker::text))),
                in.optional(EntryFormat::withdrawal));
    }

    private static Packer writing(Packer out, Claim.Writing writing) {
        return out.number(writing.sequence())
                .time(writing.time())
                .flag(writing.usesBlobs())
                .optional(writing.expiresAt(), Packer::time)
                .constant(writing.verdict())
                .number(writing.replacedAt())
                .list(writing.signatures(), EntryFormat::signature);
    }

    private static Claim.Writing writing(Unpacker in) {
        return new Claim.Writing(
                in.number(),
                in.time(),
                in.flag(),
                in.optional(Unpacker::time),
                in.constant(Verdict.class),
                in.number(),
                in.list(EntryFormat::signature));
    }

    private static void signature(Packer out, Signature signature) {
        out.optional(signature.statement(), Packer::text)
                .optional(signature.expiresAt(), Packer::time)
                .bytes(signature.bytes().toArray());
    }

    private static Signature signature(Unpacker in) {
        return new Signature(in.optional(Unpacker::text), in.optional(Unpacker::time), in.bytes());
    }

    private static void redirect(Packer out, StoredRedirect redirect) {
        stamp(out, redirect.stamp())
                .pairs(redirect.target().parts())
                .optional(redirect.withdrawal(), EntryFormat::withdrawal);
    }

    private static StoredRedirect redirect(Namespace namespace, Unpacker in) {
        return new StoredRedirect(stamp(in), new Key(namespace, in.pairs()), in.optional(EntryFormat::withdrawal));
    }

    static void leaseState(Packer out, LeaseState leaseState) {
        stamp(out, leaseState.stamp())
                .pairs(leaseState.attributes())
                .number(leaseState.token())
                .time(leaseState.expiresAt())
                .constant(leaseState.phase());
    }

    static LeaseState leaseState(Unpacker in) {
        return new LeaseState(stamp(in), in.pairs(), in.number(), in.time(), in.constant(LeaseState.Phase.class));
    }

    private static void content(Packer out, Content content) {
        out.digest(content.digest())
                .number(content.size())
                .list(content.needs(), Packer::digest)
                .pairs(content.metadata());
    }

    private static Content content(Unpacker in) {
        return new Content(in.digest(), in.number(), null, in.list(Unpacker::digest), in.pairs());
    }

    private static void withdrawal(Packer out, Withdrawal withdrawal) {
        stamp(out, withdrawal.by()).constant(withdrawal.cause()).optional(withdrawal.reason(), Packer::text);
    }

    private static Withdrawal withdrawal(Unpacker in) {
        return new Withdrawal(stamp(in), in.constant(Withdrawal.Cause.class), in.optional(Unpacker::text));
    }

    private static Packer stamp(Packer out, Stamp stamp) {
        Author author = stamp.author();
        return out.number(stamp.sequence())
                .time(stamp.time())
                .text(author.actor())
                .optional(author.run(), Packer::text)
                .optional(author.scope(), Packer::text)
                .labels(author.labels());
    }

    private static Stamp stamp(Unpacker in) {
        return new Stamp(
                in.number(),
                in.time(),
                new Author(in.text(), in.optional(Unpacker::text), in.optional(Unpacker::text), in.labels()));
    }
}
