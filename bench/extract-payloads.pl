# Usage: extract-payloads.pl bytes|lengths CAPTURE...
#
# Prints the TCP and UDP payloads of the first packets in each pcap file, which are what an intrusion
# detector searches. It passes over pcapng files, and links other than Ethernet. The bytes are
# printed end to end; the lengths, one on each line, say where to cut them into packets again.
use strict;
use warnings FATAL => 'all';

# Captures are cut, so that a few long encrypted ones do not crowd out the other protocols.
my $CAPTURE_LENGTH = 16 << 10;
my ($ETHERNET, $IPV4, $IPV6, $TCP, $UDP) = (1, 0x0800, 0x86dd, 6, 17);

# Gives the transport protocol of a frame and that protocol's segment, or nothing.
sub segment {
    my ($frame) = @_;
    return if length $frame < 14 + 20;
    my ($type, $packet) = unpack 'x12 n a*', $frame;
    if ($type == $IPV4) {
        my ($first, $length, $fragment, $protocol) = unpack 'C x n x2 n x C', $packet;
        my $header_length = 4 * ($first & 15);
        # The frame may have padding after the packet.
        $packet = substr $packet, 0, $length;
        return if $fragment & 0x1fff or length $packet < $header_length;
        return ($protocol, substr $packet, $header_length);
    }
    return unpack 'x6 C x33 a*', $packet if $type == $IPV6 and length $packet >= 40;
    return;
}

sub payload {
    my ($protocol, $segment) = segment(@_) or return '';
    return substr $segment, 8 if $protocol == $UDP and length $segment >= 8;
    return '' if $protocol != $TCP or length $segment < 20;
    my $header_length = 4 * (unpack('x12 C', $segment) >> 4);
    return length $segment < $header_length ? '' : substr $segment, $header_length;
}

my ($form, @paths) = @ARGV;
binmode STDOUT;
for my $path (@paths) {
    open my $capture, '<:raw', $path or die "cannot read $path: $!";
    read($capture, my $header, 24) == 24 or next;
    # The magic number gives the byte order of the file's own fields.
    my ($word) = grep { unpack($_, $header) == 0xa1b2c3d4 } qw(V N) or next;
    next if unpack("x20 $word", $header) != $ETHERNET;
    my $total = 0;
    while ($total < $CAPTURE_LENGTH and read($capture, my $record, 16) == 16) {
        read $capture, my $frame, unpack("x8 $word", $record);
        my $payload = payload($frame);
        next if $payload eq '';
        $total += length $payload;
        print $form eq 'lengths' ? length($payload) . "\n" : $payload;
    }
}
