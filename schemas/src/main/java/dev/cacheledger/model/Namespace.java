package dev.cacheledger.model;

/** A tenant. Nothing is shared between two namespaces. */
public record Namespace(String name) {
    public static final Namespace DEFAULT = new Namespace("default");

    public Namespace {
        checkName("namespace", name);
    }

    /** Namespaces and scopes share one syntax, which is safe in a file name and in a URL. */
    @Internal
    public static String checkName(String field, String name) {
        boolean valid = !name.isEmpty() && name.length() <= 63;
        for (int i = 0; valid && i < name.length(); i++) {
            char c = name.charAt(i);
            valid = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (i > 0 && (c == '.' || c == '_' || c == '-'));
        }
        if (!valid) {
            throw new BadInput(field, Text.quote(name) + " must match [a-z0-9][a-z0-9._-]{0,62}");
        }
        return name;
    }

    @Override
    public String toString() {
        return name;
    }
}
