package dev.cacheledger.tools.maven;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.HashMap;
import java.util.Map;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * What a {@code buildinfo.xml} says of its build's files.
 *
 * @param restorable false for a build that ran plugins and saved no artifact, as one that stops before {@code package}
 *     does. Maven would skip those plugins without restoring their output, and go on to make an empty jar.
 */
record BuildInfo(String hashFunction, Map<String, File> files, boolean restorable) {
    /** For a body that is not in Maven's format, and so says nothing. */
    static final BuildInfo UNKNOWN = new BuildInfo("", Map.of(), true);

    static final long MAX_BYTES = 32L << 20;
    private static final int MAX_FILES = 1000;

    record File(long size, String hash) {}

    static BuildInfo parse(InputStream bytes) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        try {
            // Given bytes, the JDK's parser prints to standard error when they are not UTF-8.
            return read(factory.createXMLStreamReader(new InputStreamReader(bytes, UTF_8)));
        } catch (XMLStreamException | NumberFormatException e) {
            return UNKNOWN;
        }
    }

    private static BuildInfo read(XMLStreamReader xml) throws XMLStreamException {
        String hashFunction = "";
        Map<String, File> files = new HashMap<>();
        Map<String, String> fields = new HashMap<>();
        boolean ranPlugins = false;
        boolean savedArtifact = false;
        while (xml.hasNext() && files.size() <= MAX_FILES) {
            int event = xml.next();
            String name = xml.hasName() ? xml.getLocalName() : "";
            if (event == XMLStreamConstants.START_ELEMENT) {
                switch (name) {
                    case "hashFunction" -> hashFunction = xml.getElementText().strip();
                    case "fileName", "fileSize", "fileHash" ->
                        fields.put(name, xml.getElementText().strip());
                    case "execution" -> ranPlugins = true;
                    default -> {}
                }
            } else if (name.equals("artifact") || name.equals("attachedArtifact")) {
                savedArtifact = true;
                // An artifact without a size, such as a parent's POM, is not uploaded.
                if (fields.containsKey("fileName") && fields.containsKey("fileSize")) {
                    long size = Long.parseLong(fields.get("fileSize"));
                    files.put(fields.get("fileName"), new File(size, fields.getOrDefault("fileHash", "")));
                }
                fields.clear();
            }
        }
        boolean restorable = (savedArtifact || !ranPlugins) && files.size() <= MAX_FILES;
        return new BuildInfo(hashFunction, Map.copyOf(files), restorable);
    }
}
