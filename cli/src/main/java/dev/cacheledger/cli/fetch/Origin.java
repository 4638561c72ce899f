package dev.cacheledger.cli.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The server that a URL names. */
record Origin(URI url) {
    private static final int MAX_REDIRECTS = 10;
    private static final int CONNECT_MILLIS = 15_000;
    private static final int SILENCE_MILLIS = 60_000;

    static Origin of(String text) {
        try {
            URI url = new URI(text);
            if (isWeb(url) && url.getUserInfo() == null) {
                return new Origin(url);
            }
        } catch (URISyntaxException e) {
            throw new BadInput("URL", "is malformed: " + e.getReason());
        }
        throw new BadInput("URL", "must be http or https, with no password in it");
    }

    /** The protocol's way to key a download. Unlike the URL, whose query may hold a secret, it is safe to store. */
    String md5() {
        return Digest.Algorithm.MD5.of(url.toString().getBytes(UTF_8)).hex();
    }

    void download(Path file) throws IOException {
        URI at = url;
        for (int hop = 0; hop <= MAX_REDIRECTS; hop++) {
            HttpURLConnection http = (HttpURLConnection) at.toURL().openConnection();
            http.setInstanceFollowRedirects(false);
            http.setConnectTimeout(CONNECT_MILLIS);
            http.setReadTimeout(SILENCE_MILLIS);
            http.setRequestProperty("Accept", "*/*");
            int status = http.getResponseCode();
            String location = http.getHeaderField("Location");
            if (status == 200) {
                save(http, file);
                return;
            } else if (status / 100 != 3 || location == null) {
                throw new IOException(at.getHost() + " answered HTTP " + status);
            }
            http.disconnect();
            at = follow(at, location);
        }
        throw new IOException(url.getHost() + " redirected more than " + MAX_REDIRECTS + " times");
    }

    private static URI follow(URI from, String location) throws IOException {
        URI to;
        try {
            to = from.resolve(location);
        } catch (IllegalArgumentException e) {
            throw new IOException(from.getHost() + " redirected to a malformed URL");
        }
        if (!isWeb(to) || (from.getScheme().equals("https") && !to.getScheme().equals("https"))) {
            throw new IOException(from.getHost() + " redirected to a less secure kind of URL");
        }
        return to;
    }

    private static void save(HttpURLConnection http, Path file) throws IOException {
        try (InputStream in = http.getInputStream();
                OutputStream out = Files.newOutputStream(file)) {
            long length = in.transferTo(out);
            if (http.getContentLengthLong() >= 0 && length != http.getContentLengthLong()) {
                throw new IOException("the download from " + http.getURL().getHost() + " was cut short");
            }
        }
    }

    private static boolean isWeb(URI url) {
        return url.getHost() != null && ("http".equals(url.getScheme()) || "https".equals(url.getScheme()));
    }
}
