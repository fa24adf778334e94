package acl

object Policy {
    inline fun <T> withPorts(use: (Ports) -> T): T = use(Ports(10, 20))

    fun admits(port: Int) = withPorts { it.contains(port) }

    fun cost(hops: Int) = hops - 1
}
