package dev.cacheledger.memo;

/** An argument that says what identifies it. */
public interface Keyable {
    /**
     * Everything about this object that a result may depend on, as a value that could be an argument itself: a string,
     * a number, a record or a collection. The class's name is part of the key too.
     */
    Object cacheKey();
}
