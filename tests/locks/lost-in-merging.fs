% A witness that says 0 skips the address check and signs with any key.
% The seven voters make so many paths that the analysis has to merge some.

macro Address 0x6485ce48867b657b088f08deda015ae0ff76bd579d960eb0ea56dce7d1712dda ;

if dup pub2addr Address ==2 or_die then
tx_hash swap verify_sig or_die
0
swap tx_hash 0xe4839ab039424601134123a23fa9464659139a22c521f714d0f6cc8489057b5e verify_sig +
swap tx_hash 0x0d8e81d5b1ee3dc9384f68936ef197b9d69611fb0d73e8f674701ea5e915de18 verify_sig +
swap tx_hash 0xdbfb25e46fc576a403c34d9ca479e83b1b92f2da2badf6a5f751e4f2b08adf4c verify_sig +
swap tx_hash 0xc7736b088919ac8d795be62c2e12089a7cdfcda7cbec2736b6eb2b00cfb04b0f verify_sig +
swap tx_hash 0xb46488180be821977a6101c7e74de195c63dcdf122c54186177c08c1dc2efd3f verify_sig +
swap tx_hash 0xd99f216bb4999d2ce1995d69b4874aa55630a56c4a23dbf2d90b61aba0b58870 verify_sig +
swap tx_hash 0x2db43dfe8d5feb0d645b4514bd0968caeda03cbb0919c55c8b7da260c0755110 verify_sig +
1 >
