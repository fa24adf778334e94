import java.text.SimpleDateFormat;
import java.util.regex.Pattern;

class Texts {
    static final Pattern FIX = Pattern.compile("(\\d+),([NS])"); // ? strings | input -12.5,E

    String url(String host) {
        return "http:/" + host; // ? strings | expected http://a | actual http:/a
    }

    String[] parts(String address) {
        return address.split("."); // ? strings
    }

    String octet(int value) {
        return String.format("%x", value); // ? strings
    }

    Object clock() {
        return new SimpleDateFormat("hh:mm"); // ? strings
    }

    String name(String header) {
        return header; // ? strings | expected host | actual Host
    }

    byte[] bytes(String text) {
        return text.getBytes(); // ? arguments
    }

    String key(String text) {
        return text.toLowerCase(); // ? arguments
    }
}
