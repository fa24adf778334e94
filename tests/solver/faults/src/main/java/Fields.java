public class Fields {
    int reads;
    int priority;
    int vlan;
    int rest;

    void readTag(int tag) {
        reads++;
        int high = tag >> 12;
        int low = tag | 0x0fff;
        setTag(high, low);
    }

    private void setTag(int high, int low) {
        priority = high;
        vlan = low;
    }

    void readHead(byte[] data, java.util.zip.Adler32 sum) {
        reads++;
        sum.update(data, 0, 3);
        rest = data.length - 3;
    }

    int readPort(byte[] data, int at) {
        reads++;
        int upper = data[at];
        int lower = data[at + 1];
        return upper << 8 | lower;
    }

    long readAddress(byte[] octets) {
        reads++;
        int value = 0;
        for (byte octet : octets) {
            value = value << 8 | octet & 0xff;
        }
        return value;
    }
}
