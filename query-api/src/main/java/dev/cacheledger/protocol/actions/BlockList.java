package dev.cacheledger.protocol.actions;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.BadInput;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.MissingResourceException;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** The XML in which Azure's clients list an upload's blocks. */
final class BlockList {
    /** Azure's own limit. */
    private static final int MAX_BLOCKS = 50_000;

    static final int MAX_BYTES = 8 * 1024 * 1024;

    private BlockList() {}

    /** The ids, in order. A document with a DTD is refused, so no entity is ever expanded or fetched. */
    static List<String> parse(byte[] xml) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        List<String> ids = new ArrayList<>();
        try {
            // Given bytes, the JDK's parser prints to standard error when they are not UTF-8.
            XMLStreamReader reader =
                    factory.createXMLStreamReader(new StringReader(new String(xml, UTF_8).replace("\ufeff", "")));
            reader.nextTag();
            reader.require(XMLStreamConstants.START_ELEMENT, null, "BlockList");
            while (ids.size() <= MAX_BLOCKS && reader.nextTag() == XMLStreamConstants.START_ELEMENT) {
                ids.add(reader.getElementText().strip());
            }
        } catch (XMLStreamException | MissingResourceException e) {
            throw new BadInput("body", "is not a BlockList in XML without a DTD");
        }
        if (ids.size() > MAX_BLOCKS) {
            throw new BadInput("body", "lists more than " + MAX_BLOCKS + " blocks");
        }
        return ids;
    }
}
