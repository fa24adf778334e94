import java.io.DataInput;
import java.io.IOException;
import java.nio.ByteBuffer;

class Decoder {
    static final int MSG_LOGIN = 0x01;
    static final int MSG_GPS = 0x12;
    static final int MSG_GPS_2 = 0x22;

    interface Buffer {
        byte readByte();
        short readUnsignedByte();
        short readShort();
        short readShortLE();
        int readUnsignedShort();
        int readUnsignedShortLE();
        int readInt();
        long readUnsignedInt();
        int readableBytes();
        boolean isReadable();
        Buffer skipBytes(int count);
    }

    double speed;
    long time;

    int header(Buffer buf) {
        buf.readUnsignedByte(); // ? removals
        int length = buf.readUnsignedShort(); // ? reads
        int index = buf.readUnsignedByte(); // ? skips
        speed = buf.readShort(); // ? scales | expected 12.5 | actual 125.0
        time = buf.readInt() * 100L; // ? scales | expected 6000 | actual 100
        return length + index + buf.readByte(); // ? guards | thrown java.lang.IndexOutOfBoundsException
    }

    void encode(ByteBuffer out, int port) {
        out.put((byte) port); // ? reads
    }

    int stream(DataInput in) throws IOException {
        return in.readShort(); // ? reads
    }

    int text(String frame) {
        int id = Integer.parseInt(frame.substring(0, 4), 16); // ? scales
        int level = Integer.parseInt(frame.substring(4)); // ? arguments
        return id + level;
    }

    String kind(int type) {
        switch (type) { // ? cases
            case MSG_LOGIN:
                return "login";
            case MSG_GPS:
                return "position";
            default:
                return null;
        }
    }

    boolean hasPosition(int type) {
        return type == MSG_GPS; // ? cases
    }
}
