unit: userid
