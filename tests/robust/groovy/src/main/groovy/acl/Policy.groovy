package acl

class Policy {
    static boolean admits(int port) {
        new Ports(10, 20).contains(port)
    }

    static int cost(int hops) {
        hops - 1
    }
}
