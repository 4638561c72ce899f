package dev.cacheledger.blob;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/** Files by name, in a folder or a bucket: snapshots, and the archive. Names have slashes, and every call may block. */
public interface Shelf {

    /** A file in a listing, under the last segment of its name. */
    record Item(String name, long size) {}

    /** Gives a file its bytes. It may close the stream. */
    interface Filling {
        void writeTo(OutputStream out) throws IOException;
    }

    /** When this returns, the file is whole and survives a crash. Until then, any earlier one of that name stays. */
    void put(String name, Filling filling) throws IOException;

    InputStream open(String name) throws IOException;

    /** The files in a folder that holds no other folder, in the order of their names. A crash may have left drafts. */
    List<Item> list(String folder) throws IOException;

    void delete(String name) throws IOException;

    /** Where a person would find the file. */
    String locate(String name);
}
