record Records(int port, String host) {
}
