class Concatenation {
    static String describe(String host, int port) {
        return "to " + host + ":" + port + "\1\ud800";
    }
}
