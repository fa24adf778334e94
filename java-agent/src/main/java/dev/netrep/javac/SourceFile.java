package dev.netrep.javac;

import com.eclipsesource.json.JsonObject;
import dev.netrep.agent.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.SimpleJavaFileObject;

/** A source file for javac, whose text is either given or read in the project's encoding. */
final class SourceFile extends SimpleJavaFileObject {
    private final Path path;
    private final String encoding;
    private String text;

    SourceFile(JsonObject file, String encoding) {
        super(Path.of(Wire.string(file, "path")).toUri(), Kind.SOURCE);
        this.path = Path.of(Wire.string(file, "path"));
        this.text = Wire.string(file, "text");
        this.encoding = encoding;
    }

    @Override
    public String getName() {
        return path.toString();
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) throws IOException {
        if (text == null) {
            byte[] bytes = Files.readAllBytes(path);
            try {
                Charset charset = encoding == null ? StandardCharsets.UTF_8 : Charset.forName(encoding);
                text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
            } catch (CharacterCodingException e) {
                text = new String(bytes, Charset.forName("windows-1252"));
            }
        }
        return text;
    }
}
