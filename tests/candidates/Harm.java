import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;

class Harm {
    long size(File file) throws IOException {
        return new FileInputStream(file).getChannel().size();
    }

    Object stream(byte[] bytes) {
        return new ByteArrayInputStream(bytes);
    }
}
